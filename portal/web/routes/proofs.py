"""The record of a disputed order."""

from django.urls import path

from portal.web.pages import order_record

urlpatterns = [path("offers/<serial:number>/record/", order_record.order_record, name="order-record")]
